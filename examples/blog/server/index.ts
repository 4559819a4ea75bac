export { startApi } from '../api/startApi.js';
export { startSite } from './startSite.js';
