import type { ComponentChildren } from 'preact';
import { Layout } from '../../components/layout.js';
import { useVisit } from '../../page-context.js';

const TABS = {
  Settings: '/admin/',
  Collections: '/admin/collections',
  Users: '/admin/users',
  Tokens: '/admin/tokens',
};

export function AdminLayout({
  tab,
  title,
  children,
}: {
  tab: keyof typeof TABS;
  title?: string;
  children: ComponentChildren;
}) {
  const visit = useVisit();
  return (
    <Layout title={title ?? tab} kicker="Administration" section="Admin" narrow>
      {visit.caller.may('admin') && (
        <nav class="tabs" aria-label="Administration">
          {Object.entries(TABS).map(([label, path]) => (
            <a href={visit.href(path)} aria-current={label === tab || undefined}>
              {label}
            </a>
          ))}
        </nav>
      )}
      {children}
    </Layout>
  );
}
