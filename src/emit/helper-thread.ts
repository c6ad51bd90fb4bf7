import { pluginFiles } from './emitters.ts';
import { takeOrders } from './writer/take-orders.ts';

takeOrders(pluginFiles);
