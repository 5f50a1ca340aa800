import { Args, Mutation, Query, Resolver } from '@nestjs/graphql';
import type { Caller } from '../../api/access/caller.js';
import { CurrentCaller, Trusted } from '../../api/access/trusted.guard.js';
import { Arguments, withoutNulls } from '../../api/graphql/arguments.decorator.js';
import { LOG_PARAMETERS } from '../../config/parameters.js';
import { RulesService } from '../../moderation/rules.service.js';
import { Rules, RulesInput, RulesLog } from './rules.model.js';

@Resolver()
@Trusted()
export class RulesResolver {
  constructor(private readonly service: RulesService) {}

  @Query(() => Rules, { description: 'The moderation rules. Needs the token.' })
  rules(): Promise<Rules> {
    return this.service.get();
  }

  @Query(() => RulesLog, { description: 'The latest changes of rules. Needs the token.' })
  async rulesLog(@Arguments(LOG_PARAMETERS) { limit = 100 }: { limit?: number }): Promise<RulesLog> {
    return { items: await this.service.log(limit) };
  }

  @Mutation(() => Rules, { description: 'Replaces all the rules.' })
  replaceRules(
    @Args('rules', { type: () => RulesInput }) rules: RulesInput,
    @CurrentCaller() { address }: Caller,
  ): Promise<Rules> {
    return this.service.replace(withoutNulls(rules), address);
  }

  @Mutation(() => Rules, { description: 'Blocks a keyword.' })
  block(@Args('keyword') keyword: string, @CurrentCaller() { address }: Caller): Promise<Rules> {
    return this.service.block(keyword, address);
  }

  @Mutation(() => Rules, { description: 'Unblocks a keyword.' })
  unblock(@Args('keyword') keyword: string, @CurrentCaller() { address }: Caller): Promise<Rules> {
    return this.service.unblock(keyword, address);
  }

  @Mutation(() => Rules, { description: 'Approves the story of a keyword.' })
  approve(@Args('keyword') keyword: string, @CurrentCaller() { address }: Caller): Promise<Rules> {
    return this.service.approve(keyword, address);
  }

  @Mutation(() => Rules, { description: 'Withdraws an approval.' })
  unapprove(@Args('keyword') keyword: string, @CurrentCaller() { address }: Caller): Promise<Rules> {
    return this.service.unapprove(keyword, address);
  }
}
