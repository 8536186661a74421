import { App, Stack } from "aws-cdk-lib";
import { Template } from "aws-cdk-lib/assertions";
import { SisControl } from "../../infra/index.ts";

/** An app that does not copy the functions' bundle, which no template test needs. */
export const newApp = (context = {}) => new App({ context: { "aws:cdk:disable-asset-staging": true, ...context } });

export function synthesize(propsIn = (_stack) => ({}), use = (_control, _stack) => {}) {
  const stack = new Stack(newApp(), "Test");
  use(new SisControl(stack, "SisControl", propsIn(stack)), stack);
  return Template.fromStack(stack);
}

export const propertiesOf = (template, type) =>
  Object.values(template.findResources(type)).map(({ Properties }) => Properties);

/** CloudFormation's joins and references as plain text, with each logical id cut down to its construct's. */
function flatten(value) {
  if (typeof value === "string") return value;
  if (value["Fn::Join"]) return value["Fn::Join"][1].map(flatten).join(value["Fn::Join"][0]);
  return `<${(value.Ref ?? value["Fn::GetAtt"][0]).replace(/^SisControl|[0-9A-F]{8}$/g, "")}>`;
}

/** Everything that a role may do, as "action on resource". */
export function permissionsOf(template, role) {
  return Object.values(template.findResources("AWS::IAM::Policy"))
    .filter(({ Properties }) => flatten(Properties.Roles[0]) === `<${role}>`)
    .flatMap(({ Properties }) => Properties.PolicyDocument.Statement)
    .flatMap(({ Effect, Condition, Action, Resource }) => {
      if (Effect !== "Allow" || Condition) throw new Error("Only plain Allow statements can be listed this way.");
      return [Action]
        .flat()
        .flatMap((action) => [Resource].flat().map((resource) => `${action} on ${flatten(resource)}`));
    })
    .sort();
}
