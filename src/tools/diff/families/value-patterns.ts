const PLACEHOLDER = /^(:\w+|\{\w+\}|<[\w:]+>|\[\w+\]|#\w+|\*)$/;

/** A test for the values that a class such as `5xx` or a route such as `/users/:id` stands for. */
export function memberTest(value: string): ((member: string) => boolean) | undefined {
  if (/^\d+x+$/i.test(value)) {
    const digits = value.replace(/x+$/i, '');
    return (member) => member.length === value.length && member.startsWith(digits) && /^\d+$/.test(member);
  }
  const steps = value.split('/');
  if (steps.length < 2 || !steps.some((step) => PLACEHOLDER.test(step))) return undefined;
  return (member) => {
    const others = member.split('/');
    const fits = (step: string, other = ''): boolean =>
      PLACEHOLDER.test(step) ? other !== '' && !PLACEHOLDER.test(other) : step === other;
    return others.length === steps.length && steps.every((step, i) => fits(step, others[i]));
  };
}

/** Whether one value is a class or a route that includes the other. */
export function standsFor(pattern: string, member: string): boolean {
  return memberTest(pattern)?.(member) ?? false;
}
