/** The timeouts of every AWS client. By default the SDK waits for ever on a connection that has gone quiet. */
export function awsClientConfig(): { requestHandler: { connectionTimeout: number; socketTimeout: number } } {
  return { requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 } };
}
