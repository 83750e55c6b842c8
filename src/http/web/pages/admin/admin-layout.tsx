import type { ComponentChildren } from 'preact';
import { PageLayout } from '../../components/layout.js';
import { usePageContext } from '../../page-context.js';

const TABS = {
  Settings: '/admin/',
  Collections: '/admin/collections',
  Users: '/admin/users',
  Tokens: '/admin/tokens',
};

interface Props {
  readonly tab: keyof typeof TABS;
  readonly title?: string;
  readonly children: ComponentChildren;
}

export function AdminLayout({ tab, title, children }: Props) {
  const context = usePageContext();
  return (
    <PageLayout title={title ?? tab} kicker="Administration" section="Admin" narrow>
      {context.caller.may('admin') && (
        <nav class="tabs" aria-label="Administration">
          {Object.entries(TABS).map(([label, path]) => (
            <a href={context.href(path)} aria-current={label === tab || undefined}>
              {label}
            </a>
          ))}
        </nav>
      )}
      {children}
    </PageLayout>
  );
}
