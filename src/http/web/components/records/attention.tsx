import { figure } from '../../../../premis/display-text.js';
import type { Attention } from '../../../../service/reports/overview.js';
import { usePageContext } from '../../page-context.js';
import { Badge, Notice, type Tone } from '../badges.js';
import { Section } from '../table.js';

export function NeedsAttention({ failures, fixity: { counts }, completeness }: Attention) {
  const context = usePageContext();
  const fixity = (...state: string[]) => context.href('/reports/fixity', { state });
  const all: { count: number; tone: Tone; label: string; about: string; href: string }[] = [
    {
      count: failures.counts.unresolved,
      tone: 'failure',
      label: failures.counts.unresolved === 1 ? 'Unresolved failure' : 'Unresolved failures',
      about: 'Events that failed, with no success since.',
      href: context.href('/reports/failures', { unresolved: 'true' }),
    },
    {
      count: counts.failing + counts.unreadable,
      tone: 'failure',
      label: 'Failing fixity',
      about: 'Copies found changed, missing or unreadable.',
      href: fixity('failing', 'unreadable'),
    },
    {
      count: counts.overdue + counts['never-checked'],
      tone: 'warning',
      label: 'Overdue fixity',
      about: 'Copies checked too long ago, or never.',
      href: fixity('overdue', 'never-checked'),
    },
    {
      count: completeness.counts.incomplete ?? 0,
      tone: 'warning',
      label: completeness.counts.incomplete === 1 ? 'Incomplete history' : 'Incomplete histories',
      about: 'Objects that lack a required event.',
      href: context.href('/reports/completeness'),
    },
  ];
  const pressing = all.filter(({ count }) => count > 0);
  return (
    <Section title="Needs attention">
      {pressing.length === 0 ? (
        <Notice tone="success">
          Nothing. No failure is unresolved, and no fixity check is failing or overdue.
        </Notice>
      ) : (
        <div class="tiles">
          {pressing.map(({ count, tone, label, about, href }) => (
            <a class={`card ${tone}`} href={href}>
              <span class="figure">{figure(count)}</span>{' '}
              <b>
                <Badge tone={tone}>{label}</Badge>
              </b>{' '}
              <p>{about}</p>
            </a>
          ))}
        </div>
      )}
    </Section>
  );
}
