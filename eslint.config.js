import js from "@eslint/js";
import typescript from "typescript-eslint";

const readOnly = (names) => Object.fromEntries(names.split(" ").map((name) => [name, "readonly"]));

export default typescript.config(
  { ignores: ["build*/", "sim-out/"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-restricted-syntax": [
        "error",
        {
          selector:
            ":matches(Identifier, JSXIdentifier)[name=/^(inner|outer|dangerouslySetInner|insertAdjacent)HTML$/]",
          message: "Text from boats and users must stay text.",
        },
      ],
    },
  },
  {
    files: ["tests/browser/**"],
    languageOptions: {
      globals: readOnly("process console setTimeout URL fetch window document navigator WebSocket Event"),
    },
  },
);
