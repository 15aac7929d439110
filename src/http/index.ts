import '../runners/ambient.js';

export { startHttpStub } from './stub.js';
export type { HttpStub, HttpStubOptions, StubHandler, StubReply, StubRequest } from './types.js';
