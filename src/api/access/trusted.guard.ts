import {
  applyDecorators,
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
  UseGuards,
} from '@nestjs/common';
import { ApiBearerAuth } from '@nestjs/swagger';
import { type Caller, requireTrust } from './caller.js';

function callerOf(context: ExecutionContext): Caller {
  // A controller's first argument is the request; a resolver's third is the GraphQL context.
  return context.getArgByIndex<{ caller: Caller }>(context.getType() === 'http' ? 0 : 2).caller;
}

/** Gives a route or a resolver its Caller. */
export const CurrentCaller = createParamDecorator((_data: unknown, context: ExecutionContext) =>
  callerOf(context),
);

/** It runs before a REST body is read. */
@Injectable()
export class TrustedGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    requireTrust(callerOf(context), context.getType() === 'http' ? 'This route' : 'This field');
    return true;
  }
}

/** Keeps a controller, a resolver or one of their methods to callers with the token. */
export const Trusted = (): ClassDecorator & MethodDecorator =>
  applyDecorators(UseGuards(TrustedGuard), ApiBearerAuth());
