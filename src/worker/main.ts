import { onOrders } from './channel';
import { Worker } from './worker';

const worker = new Worker();
onOrders((order) => worker.carryOut(order));
