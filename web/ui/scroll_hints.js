/**
 * Marks the ends of a scrolling element beyond which there is more. scroll_hints.css draws them.
 * @param {HTMLElement} element
 */
export function add_scroll_hints(element) {
  const update = () => {
    const { scrollTop, scrollHeight, clientHeight } = element;
    element.classList.toggle("more-above", scrollTop > 1);
    element.classList.toggle("more-below", scrollTop + clientHeight < scrollHeight - 1);
  };
  element.classList.add("scroll-hints");
  element.addEventListener("scroll", update, { passive: true });
  const observer = new ResizeObserver(update);
  for (const part of [element, ...element.children]) observer.observe(part);
}
