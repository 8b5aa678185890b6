/** Why a server could not be reached, by Node's code for the error. */
export const SOCKET_FAILURES = {
  ECONNREFUSED: 'nothing is listening at that address',
  ENOTFOUND: 'the host name is not known',
  EAI_AGAIN: 'the host name could not be looked up',
  ENOENT: 'there is no such socket',
  ETIMEDOUT: 'the server did not answer in time',
};
