import type { Type } from '@nestjs/common';
import { Args, ArgsType, Field } from '@nestjs/graphql';
import type { ParameterSet } from '../../config/parameters.js';
import { ParametersPipe } from '../http/endpoint.decorator.js';
import { SCALARS } from '../http/property.decorator.js';

/** Gives a resolver the parameters as its arguments, checked and in one object. */
export function Arguments(parameters: ParameterSet): ParameterDecorator {
  const holder: Type = class {};
  for (const [name, { type, help, required }] of Object.entries(parameters)) {
    Field(() => SCALARS[type].graphql, { description: help, nullable: !required })(holder.prototype, name);
  }
  ArgsType()(holder);
  return Args({ type: () => holder }, new ParametersPipe(parameters));
}

/** GraphQL clients send null for "not given", where REST leaves the key out. */
export function withoutNulls<Input>(input: Input): Input {
  return JSON.parse(JSON.stringify(input, (_key, value: unknown) => value ?? undefined)) as Input;
}
