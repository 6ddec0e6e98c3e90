/**
 * A map from label values, tuned for labels that have only a few: methods, statuses, regions. Up to four children are
 * fields of the branch itself, so a lookup reads one object from memory, where an array or a `Map` needs three.
 */
export class Branch<Child> {
  private key0: string | undefined = undefined;
  private key1: string | undefined = undefined;
  private key2: string | undefined = undefined;
  private key3: string | undefined = undefined;
  private child0: Child | undefined = undefined;
  private child1: Child | undefined = undefined;
  private child2: Child | undefined = undefined;
  private child3: Child | undefined = undefined;
  /** Holds all children, once there have been more than four. */
  private many: Map<string, Child> | undefined = undefined;

  get isEmpty(): boolean {
    return this.many ? this.many.size === 0 : (this.key0 ?? this.key1 ?? this.key2 ?? this.key3) === undefined;
  }

  get(key: string): Child | undefined {
    if (this.many !== undefined) return this.many.get(key);
    if (this.key0 === key) return this.child0;
    if (this.key1 === key) return this.child1;
    if (this.key2 === key) return this.child2;
    return this.key3 === key ? this.child3 : undefined;
  }

  set(key: string, child: Child): this {
    if (this.many || !(this.replace(key, key, child) || this.replace(undefined, key, child))) {
      (this.many ??= this.spill()).set(key, child);
    }
    return this;
  }

  delete(key: string): void {
    if (!this.replace(key, undefined, undefined)) this.many?.delete(key);
  }

  private replace(old: string | undefined, key: string | undefined, child: Child | undefined): boolean {
    if (this.key0 === old) [this.key0, this.child0] = [key, child];
    else if (this.key1 === old) [this.key1, this.child1] = [key, child];
    else if (this.key2 === old) [this.key2, this.child2] = [key, child];
    else if (this.key3 === old) [this.key3, this.child3] = [key, child];
    else return false;
    return true;
  }

  private spill(): Map<string, Child> {
    const many = new Map<string, Child>();
    for (const key of [this.key0, this.key1, this.key2, this.key3] as string[]) {
      many.set(key, this.get(key) as Child);
      this.delete(key);
    }
    return many;
  }
}
