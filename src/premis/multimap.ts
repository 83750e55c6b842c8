/** Appends `value` to the list that `lists` holds under `key`. */
export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, value: NoInfer<Item>): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
