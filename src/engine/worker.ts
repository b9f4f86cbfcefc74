import { KINDS } from '../models';
import { serve } from './serve';

serve(KINDS);
