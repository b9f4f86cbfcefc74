import { parentPort } from 'node:worker_threads';
import { answerCalls } from '../server/remote';
import { Tools } from './tools';

if (parentPort) answerCalls(parentPort, new Tools());
