import js from "@eslint/js";
import typescript from "typescript-eslint";

import { noImportCycles } from "./cmake/no_import_cycles.js";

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
    files: ["src/shore/page/**/*.{ts,tsx}"],
    plugins: { lutra: { rules: { "no-import-cycles": noImportCycles } } },
    rules: { "lutra/no-import-cycles": "error" },
  },
  {
    files: ["tests/browser/**"],
    languageOptions: {
      globals: readOnly("process console setTimeout URL fetch window document navigator WebSocket Event"),
    },
  },
);
