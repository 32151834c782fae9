import { Document, isScalar, type ScalarTag, visit } from "yaml";

/** YAML 1.1, which PyYAML reads, takes 1e-8 for text, and needs 1.0e-8. */
const EXPONENT_WITH_POINT: ScalarTag = {
  tag: "tag:yaml.org,2002:float",
  default: true,
  identify: (value) => typeof value === "number" && /^-?\de/.test(String(value)),
  test: /^-?\d\.0e[-+]\d+$/,
  resolve: Number,
  stringify: ({ value }) => String(value).replace("e", ".0e"),
};

/** An input as YAML that reads back to the same values, with bare kinds and lists of numbers on one line. */
export function inputText(input: object): string {
  const bare = (_: unknown, value: unknown): unknown =>
    value instanceof Object && Object.keys(value).join() === "kind" ? Object.values(value)[0] : value;
  const document = new Document(input, bare, {
    aliasDuplicateObjects: false,
    // Text that YAML 1.1 would take for something else, such as `on`, is quoted.
    compat: "yaml-1.1",
    customTags: (tags) => [EXPONENT_WITH_POINT, ...tags],
  });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
