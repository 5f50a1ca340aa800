import { Module } from '@nestjs/common';
import { RulesController } from './rules.controller.js';
import { RulesModule } from './rules.module.js';
import { RulesResolver } from './rules.resolver.js';

/** The routes by which moderators read and change the rules. */
@Module({ imports: [RulesModule], controllers: [RulesController], providers: [RulesResolver] })
export class ModerationModule {}
