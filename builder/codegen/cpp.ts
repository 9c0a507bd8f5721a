/** Spelling things in C++. */

const reserved = new Set(
  `alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class
  co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype
  default delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline
  int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register
  reinterpret_cast requires return short signed sizeof static static_assert static_cast struct switch template
  this thread_local throw true try typedef typeid typename union unsigned using virtual void volatile wchar_t
  while xor xor_eq errno linux unix stdin stdout stderr`.split(/\s+/),
);

/** Keywords, and the lower-case macros of the standard library. */
export function isReservedInCpp(name: string): boolean {
  return reserved.has(name);
}

/** A literal of the text's UTF-8 bytes, in ASCII alone, so that no text can end it or depend on a code page. */
export function cppString(text: string): string {
  const escapeByte = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  const bytes = Buffer.from(text).toString("latin1");
  return `"${bytes.replace(/[^ -~]|["\\?]/g, escapeByte)}"`;
}

export function cppDouble(value: number): string {
  const text = String(value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

export function pascalCase(key: string): string {
  return key.charAt(0).toUpperCase() + key.slice(1);
}

/** "Low pass" is `LowPass` and "1/8" is `Is1_8`. A choice with no name of its own is `Choice` and its index. */
export function enumeratorNames(choices: readonly string[]): string[] {
  const names = choices.map((choice) => {
    const words =
      choice
        .normalize("NFKD")
        .replace(/\p{M}/gu, "")
        .match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
    const name = words.reduce((joined, word) => {
      const gap = /\d$/.test(joined) && /^\d/.test(word) ? "_" : "";
      return joined + gap + pascalCase(word.toLowerCase());
    }, "");
    // B0 to B38400 are macros on POSIX systems.
    return /^(\d|B\d+$)/.test(name) ? `Is${name}` : name;
  });
  return names.map((name, index) =>
    name === "" || /^Choice\d+$/.test(name) || names.indexOf(name) !== index ? `Choice${index}` : name,
  );
}

/** Joins lines, leaving out those that are `false`. */
export function lines(...parts: readonly (string | false | undefined | readonly string[])[]): string {
  return parts
    .flat()
    .filter((line) => typeof line === "string")
    .join("\n");
}
