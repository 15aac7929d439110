import '../runners/ambient.js';

export { startHttpStub } from '../http/stub.js';
export type { HttpStub, HttpStubOptions, StubHandler, StubReply, StubRequest } from '../http/types.js';
