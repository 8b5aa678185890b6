export function importHandlers(_services: object) {
  return {};
}
