import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { EventsController } from './events.controller.js';
import { EventsResolver } from './events.resolver.js';

/** Takes records over REST and GraphQL, and hands them to the HTTP source. */
@Module({ controllers: [EventsController], providers: [EventsResolver] })
export class EventsModule {
  /** Without an IngestModule among `ingest`, the routes refuse. */
  static register(ingest: Type[]): DynamicModule {
    return { module: EventsModule, imports: ingest };
  }
}
