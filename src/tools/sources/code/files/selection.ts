const CODE_FILE = /\.[cm]?[jt]sx?$/i;
const NOT_SERVICE_FILE =
  /(?:^|[/._-])(?:tests?|test[_-]?(?:helpers?|utils?)|spec|e2e|e2e-spec|mocks?|bench|stories|min|bundle)\.\w+$|\.d\.[cm]?ts$/i;
const TEST_FOLDER =
  /(?:^|\/)(?:__\w+__|tests?|specs?|testing|(?:unit|integration|e2e|acceptance)[_-]?tests?|test[_-]?(?:data|utils|helpers)|e2e|cypress|mocks?|fixtures?|examples?|bench(?:marks?)?)\//i;
const VENDORED_FOLDER = /(?:^|\/)(?:node_modules|bower_components|vendor(?:ed)?|third[_-]?party|\.[^/]+)\//;
/** Below `src`, a folder named `build` holds code about builds. */
const OUTPUT_FOLDER = /^(?:(?!src\/)[^/]+\/)*(?:dist|build|out|coverage)\//;

/** Whether a file is JavaScript or TypeScript. */
export function isCodeFile(path: string): boolean {
  return CODE_FILE.test(path);
}

/** Whether a file was installed, copied in or built. `path` is relative to the folder that is read. */
export function isVendoredOrBuilt(path: string): boolean {
  return VENDORED_FOLDER.test(path) || OUTPUT_FOLDER.test(path);
}

/** Whether a file is the service's own code: no test, example, build output or vendored code. */
export function isServiceCode(path: string): boolean {
  return isCodeFile(path) && !NOT_SERVICE_FILE.test(path) && !TEST_FOLDER.test(path) && !isVendoredOrBuilt(path);
}

/** Whether a compiler or bundler wrote a text. */
export function isCompiled(text: string): boolean {
  return text.includes('\n//# sourceMappingURL=', text.trimEnd().lastIndexOf('\n'));
}
