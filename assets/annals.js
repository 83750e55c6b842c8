// Conveniences only: every page works without this file.
for (const button of document.querySelectorAll('[data-print]')) {
  button.hidden = false;
  button.addEventListener('click', () => window.print());
}

const openMenus = () => document.querySelectorAll('.menu[open]');

document.addEventListener('click', ({ target }) => {
  for (const menu of openMenus()) menu.open = menu.contains(target);
});

document.addEventListener('keydown', ({ key }) => {
  for (const menu of key === 'Escape' ? openMenus() : []) {
    menu.open = false;
    menu.querySelector('summary').focus();
  }
});
