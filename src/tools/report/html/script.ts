/** The script of the HTML report. It only shows, hides and copies nodes that were rendered here, and never parses markup. */
export const SCRIPT = `
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const filter = document.getElementById('filter');
const dialog = document.querySelector('dialog');
const items = all('[data-item]').map((element) => {
  const details = element.querySelector('template')?.content.textContent ?? '';
  const text = (element.textContent + details).toLowerCase();
  return { element, text, verdicts: element.dataset.verdicts?.split(' ') };
});

function applyFilter() {
  const words = filter.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const unwanted = all('[type=checkbox]:not(:checked)').map((box) => box.value);
  for (const { element, text, verdicts } of items) {
    const wanted = !verdicts || verdicts.some((verdict) => !unwanted.includes(verdict));
    element.inert = !wanted || !words.every((word) => text.includes(word));
  }
  const filtering = words.length + unwanted.length > 0;
  for (const group of all('[data-group]')) group.hidden = filtering && !group.querySelector('[data-item]:not([inert])');
  const counted = all('button.tile').length > 0 ? ['button.tile', ' panels and rules'] : ['[data-item]', ' changes'];
  const matches = all(counted[0] + ':not([inert])').length + ' of ' + all(counted[0]).length + counted[1];
  document.getElementById('matches').value = filtering ? matches : '';
}

function showDetails(tile) {
  document.getElementById('details-title').textContent = tile.querySelector('.name').textContent;
  document.getElementById('details').replaceChildren(tile.querySelector('template').content.cloneNode(true));
  dialog.showModal();
}

document.addEventListener('input', applyFilter);
filter.form.addEventListener('submit', (event) => event.preventDefault());
document.addEventListener('click', ({ target }) => {
  const tile = target.closest('button.tile');
  if (tile) showDetails(tile);
  else if (target === dialog) dialog.close();
});
document.addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target === filter || dialog.open) return;
  event.preventDefault();
  filter.focus();
});
applyFilter();
`;
