/**
 * WebKitGTK plays media through GStreamer, which cannot load the plugin's URLs. So an element that has failed on one
 * gets the file as a blob, and the page hears of no error. Its `src` stays as the page set it.
 */

const ownPrefix = "trimpot://";
const loads = new WeakMap<HTMLMediaElement, { url: string; done: Promise<void> }>();

function urlOf(media: HTMLMediaElement): string {
  const plays = ({ type }: HTMLSourceElement): boolean => !type || media.canPlayType(type) !== "";
  return media.src || ([...media.querySelectorAll("source")].find(plays)?.src ?? "");
}

/** Takes back a blob that the element no longer names, since that would come before any `src`. */
function forgetStale(media: HTMLMediaElement): void {
  if (loads.get(media)?.url === urlOf(media) || !loads.delete(media)) return;
  if (media.srcObject instanceof Blob) media.srcObject = null;
}

/** Gives nothing unless the element has to wait for a blob. */
function load(media: HTMLMediaElement): Promise<void> | undefined {
  forgetStale(media);
  const url = urlOf(media);
  if (media.srcObject || !url.startsWith(ownPrefix)) return;
  const fetchBlob = async (): Promise<void> => {
    const blob = await fetch(url).then(
      (response) => response.blob(),
      () => new Blob(),
    );
    if (loads.get(media)?.url === url) media.srcObject = blob;
  };
  if (!loads.has(media)) loads.set(media, { url, done: fetchBlob() });
  return loads.get(media)?.done;
}

function intercept(event: Event): void {
  const media = event.target instanceof HTMLSourceElement ? event.target.parentElement : event.target;
  if (media instanceof HTMLMediaElement && load(media) && event.type === "error")
    event.stopImmediatePropagation();
}

function watch<Target extends EventTarget>(target: Target): Target {
  for (const type of ["loadstart", "error"]) target.addEventListener(type, intercept, true);
  return target;
}

export function playOwnMedia(): void {
  if (!location.href.startsWith(ownPrefix)) return;
  watch(window);
  // The window hears nothing of an element in a shadow root, or outside the document.
  const { attachShadow } = Element.prototype;
  Element.prototype.attachShadow = function (options) {
    return watch(attachShadow.call(this, options));
  };
  globalThis.Audio = new Proxy(Audio, { construct: (...args) => watch(Reflect.construct(...args)) });
  const { prototype } = HTMLMediaElement;
  const setSource = Object.getOwnPropertyDescriptor(prototype, "src")?.set;
  Object.defineProperty(prototype, "src", {
    set(this: HTMLMediaElement, url: string) {
      setSource?.call(watch(this), url);
      forgetStale(this);
    },
  });
  const { play } = prototype;
  prototype.play = function () {
    return load(watch(this))?.then(() => play.call(this)) ?? play.call(this);
  };
}
