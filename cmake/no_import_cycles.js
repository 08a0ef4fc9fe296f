// An ESLint rule that refuses a cycle of imports among the page's files. Imports of types count too.
import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";

import ts from "typescript";

/** The file that a relative import names. Packages and stylesheets give undefined. */
function resolve(name, importer) {
  if (!name.startsWith(".")) return undefined;
  const options = { moduleResolution: ts.ModuleResolutionKind.Bundler };
  return ts.resolveModuleName(name, importer, options, ts.sys).resolvedModule?.resolvedFileName;
}

/** A chain of imports that leads from `file` to `goal`, if there is one. */
function findChain(file, goal, visited = new Set()) {
  if (file === goal) return [file];
  if (file === undefined || visited.has(file)) return undefined;
  visited.add(file);
  for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
    const rest = findChain(resolve(fileName, file), goal, visited);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export const noImportCycles = {
  create: (context) => ({
    ":matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration)[source]"(node) {
      const { filename } = context;
      const chain = findChain(resolve(node.source.value, filename), filename);
      if (!chain) return;
      const names = [filename, ...chain].map((file) => relative(dirname(filename), file));
      context.report({ node, message: `These files import each other: ${names.join(" → ")}` });
    },
  }),
};
