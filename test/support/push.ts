import { push as pushFrom } from '../../src/publish/push/push.js';
import { pushSourceOf } from '../../src/service/events/push-source.js';

export const push = (scope, options) => pushFrom(pushSourceOf(scope), options);
