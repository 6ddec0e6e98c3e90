/** Up to this many keys, comparing them in turn is quicker than hashing. */
const MOST_SCANNED = 8;

/** A map from label values, tuned for labels that have only a few: methods, statuses, regions. */
export class Branch<Child> {
  /** Each key followed by its child. It is used while there are few keys. */
  private few: (string | Child)[] = [];
  private many: Map<string, Child> | undefined = undefined;

  get isEmpty(): boolean {
    return (this.many?.size ?? this.few.length) === 0;
  }

  get(key: string): Child | undefined {
    if (this.many !== undefined) return this.many.get(key);
    const at = this.find(key);
    return at < 0 ? undefined : (this.few[at + 1] as Child);
  }

  set(key: string, child: Child): this {
    const at = this.find(key);
    if (at >= 0) this.few[at + 1] = child;
    // `concat` leaves no spare room in the array, where `push` would.
    else if (!this.many && this.few.length < 2 * MOST_SCANNED) this.few = this.few.concat([key, child]);
    else (this.many ??= this.spill()).set(key, child);
    return this;
  }

  delete(key: string): void {
    const at = this.find(key);
    if (at >= 0) this.few.splice(at, 2);
    else this.many?.delete(key);
  }

  private find(key: string): number {
    const { few } = this;
    for (let at = 0; at < few.length; at += 2) if (few[at] === key) return at;
    return -1;
  }

  private spill(): Map<string, Child> {
    const many = new Map<string, Child>();
    for (let at = 0; at < this.few.length; at += 2) many.set(this.few[at] as string, this.few[at + 1] as Child);
    this.few = [];
    return many;
  }
}
