/** Gives what is wrong with a field's text, if anything. */
type Rule = (text: string) => string | false;

const length = (text: string, what: string, most: number): string | false =>
  text ? text.length > most && `Keep it to ${most} characters.` : `Write ${what}.`;

export const commentRules: Record<string, Rule> = {
  name: (text) => length(text, 'your name', 60),
  email: (text) =>
    (text.length > 254 || !/^[^\s@]+@[^\s@]+$/.test(text)) && 'Write an email address.',
  body: (text) =>
    length(text, 'a comment', 1000) || (/https?:\/\//i.test(text) && 'Links are not allowed.'),
};

export const postRules: Record<string, Rule> = {
  title: (text) => length(text, 'a title', 120),
  body: (text) => length(text, 'some text', 10_000),
};

/** Keeps the fields that have a rule, trimmed. A patch may leave some out. */
export function screen(
  body: Record<string, unknown>,
  rules: Record<string, Rule>,
  { isPatch = false } = {},
) {
  const fields: Record<string, string> = {};
  let errors: Record<string, string> | undefined;
  for (const [name, rule] of Object.entries(rules)) {
    const value = body[name];
    if (isPatch && value === undefined) continue;
    const problem = rule((fields[name] = typeof value === 'string' ? value.trim() : ''));
    if (problem) errors = { ...errors, [name]: problem };
  }
  return { fields, errors };
}
