import { Command as BaseCommand } from 'commander';

/** Commander's command, with examples in its help. */
export class Command extends BaseCommand {
  override createCommand(name?: string): Command {
    return new Command(name);
  }

  examples(...lines: readonly string[]): this {
    const heading = lines.length > 1 ? 'Examples:' : 'Example:';
    return this.addHelpText('after', `\n${[heading, ...lines].join('\n  ')}`);
  }
}
