export { PrombridgeError, ReadError } from './model/errors.js';
