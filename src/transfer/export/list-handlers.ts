export function listFileHandlers(_services: object) {
  return {};
}
