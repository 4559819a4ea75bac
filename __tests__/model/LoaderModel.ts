import { isTempId } from 'entity-saga';
import { CacheModel } from './CacheModel.js';
import { LIFETIMES, nameOf, TAGS } from './World.js';

const LISTS = TAGS.map((tag) => ({ resource: 'posts', tag }));

/**
 * What the loader should fetch, and how each waiter should be answered. It is told of each event
 * and of each call that the server gets. A job that has no `call` is waiting to be sent.
 */
export class LoaderModel {
  cache = new CacheModel();
  /** In order. Only the first read of a request is under way. */
  reads = [];
  watches = [];
  /** What garbage collection must leave: requests made bare, and those let go of until a time. */
  retained = [];
  applied = new Set();
  /** By event: what its waiter should have got. */
  outcomes = new Map();
  sends = 0;

  apply(event) {
    const { type, resource, target, id } = event;
    const handlers = {
      request: () => this.request(target, event, { force: event.force }),
      requestMore: () => this.request({ resource: 'posts', tag: event.tag }, event, { more: true }),
      cancel: () => this.finish(this.readsOf(target), { code: 'cancelled' }),
      watch: () => (this.watches.push(target), this.load(target)),
      unwatch: () => {
        this.watches.splice(this.watches.indexOf(target), 1);
        this.retained.push({ target, until: Date.now() + LIFETIMES.gcMs });
      },
      invalidate: () => this.invalidate(target),
      invalidateLists: () => LISTS.forEach((list) => this.invalidate(list)),
      receive: () => this.cache.store(resource, [event.record], Date.now()),
      evict: () => this.remove(resource, id),
      hydrate: () => {
        if (!this.applied.has(event.snapshot)) this.cache.hydrate(event.snapshot);
        this.applied.add(event.snapshot);
      },
      reset: () => {
        this.finish(this.jobs, { code: 'cancelled' });
        this.cache = new CacheModel();
        this.retained = [];
        for (const watched of this.watches) this.load(watched);
      },
      answer: () => {
        const jobs = this.jobs.filter(({ call }) => call === event.call);
        // A batch's records arrive in the order of its ids.
        for (const job of jobs.sort((a, b) => a.placeInCall - b.placeInCall)) {
          if (job.target) this.answerRead(job, event);
          else this.answerWrite(job, event);
        }
      },
      wait() {},
    };
    if (handlers[type]) handlers[type]();
    else this.cache.writes.push({ ...event, rowId: this.realId(id), waiters: [event] });
    this.advance();
  }

  get jobs() {
    return [...this.reads, ...this.cache.writes];
  }

  /** The jobs whose turn it is. */
  get active() {
    return this.jobs.filter((job) => {
      const { target, resource, rowId } = job;
      return job === (target ? this.readsOf(target) : this.cache.writesOn(resource, rowId))[0];
    });
  }

  realId = (id) => this.cache.aliases.get(id) ?? id;
  readsOf = (target) => this.reads.filter((read) => nameOf(read.target) === nameOf(target));
  isWatched = (target) => this.watches.some((each) => nameOf(each) === nameOf(target));

  finish(jobs, outcome) {
    this.reads = this.reads.filter((read) => !jobs.includes(read));
    this.cache.writes = this.cache.writes.filter((write) => !jobs.includes(write));
    for (const waiter of jobs.flatMap((job) => job.waiters)) this.outcomes.set(waiter, outcome);
  }

  cached(target) {
    const { data, code } = this.cache.result(target, false);
    return code ? { code } : { data };
  }

  request(target, waiter, options) {
    this.retained.push({ target, until: Infinity });
    const read = this.load(target, options);
    if (read) read.waiters.push(waiter);
    else this.outcomes.set(waiter, this.cached(target));
  }

  /** Gives the read that will answer a request, unless the cache does. */
  load(target, { force = false, more = false, refresh = false } = {}) {
    const { ids, code, errorAt, freshAt } = this.cache.about(target);
    const isMore = more && !!ids;
    const isInvalidated = freshAt === undefined && !this.readsOf(target).length;
    if (isMore && isInvalidated) this.load(target, { refresh: true });
    const queue = this.readsOf(target);
    const joined = queue.find((read) => read.isMore === isMore && !read.isStale);
    if (joined && !force) return joined;
    const freshUntil = code ? errorAt + LIFETIMES.errorTtlMs : freshAt + LIFETIMES.ttlMs;
    if (Date.now() < freshUntil && !force && !isMore && !refresh) return undefined;

    const read = { target, isMore, items: [], created: [], pages: 0, waiters: [] };
    if (force) {
      read.waiters = queue.flatMap((old) => old.waiters.splice(0));
      this.finish(queue, undefined);
    }
    this.reads.push(read);
    return read;
  }

  invalidate(target) {
    const facts = this.cache.about(target);
    Object.assign(facts, { freshAt: undefined, errorAt: undefined, invalidatedAt: Date.now() });
    const [current] = this.readsOf(target);
    if (current?.sentAt) current.isStale = true;
    if (current || this.isWatched(target)) this.load(target, { refresh: true });
  }

  remove(resource, id) {
    const target = { resource, id };
    this.cache.remove(resource, id);
    this.retained = this.retained.filter((each) => nameOf(each.target) !== nameOf(target));
    if (this.isWatched(target)) {
      Object.assign(this.cache.about(target), {
        code: 'not_found',
        errorAt: Date.now(),
        isGone: true,
      });
    }
  }

  /** Begins the jobs whose turn has come, and ends those that have nothing to ask the server. */
  advance() {
    for (let job; (job = this.active.find(({ isBegun }) => !isBegun)); job.isBegun = true) {
      if (!job.target) {
        const isOrphan = job.type !== 'create' && isTempId(this.realId(job.id));
        if (isOrphan) this.finish([job], { code: 'not_found' });
        continue;
      }
      const facts = this.cache.about(job.target);
      if (job.isMore && !facts.next) this.finish([job], this.cached(job.target));
      else this.cache.clearError(facts);
      if (job.isMore) job.cursor = facts.next;
    }
  }

  /** What a job should send. */
  callOf({ target, cursor, type, resource, rowId, input, patch }) {
    if (target) return `read ${nameOf(target)} ${cursor}`;
    return `${type} ${resource} ${JSON.stringify(input ? [input] : [rowId, patch].filter(Boolean))}`;
  }

  /** The server got a call. Throws unless it is due. */
  hear(call) {
    const { resource, verb, args, ctx } = call;
    const asked = verb.startsWith('fetch')
      ? [args[0]].flat().map((id) => `read ${resource} ${id.tag ?? id} ${ctx.cursor}`)
      : [`${verb} ${resource} ${JSON.stringify(args)}`];
    // Just after the event that caused it, and after the calls before it.
    const sentAt = Date.now() + ++this.sends / 1e5;
    for (const each of asked) {
      const job = this.active.find((job) => !job.call && this.callOf(job) === each);
      if (!job) throw new Error(`The server got "${each}", which is not due.`);
      job.call = call;
      job.placeInCall = asked.indexOf(each);
      job.sentAt ??= sentAt;
      if (job.target) job.wantedPages ??= job.isMore ? 1 : this.cache.about(job.target).pages;
    }
  }

  answerRead(read, { body, code }) {
    const { target, sentAt } = read;
    const { resource, id, tag } = target;
    if (!code) read.items.push(...(tag ? body.items : [body].flat().filter((it) => it?.id === id)));
    if (!code && ++read.pages < read.wantedPages && body.next) {
      return void Object.assign(read, { call: undefined, cursor: body.next });
    }
    const records = code ? [] : read.items;
    const kept = records.filter(({ id }) => !this.cache.isRemovedSince(resource, id, sentAt));

    const facts = this.cache.about(target);
    const hasComeSince = facts.changedAt > sentAt && this.cache.rows[resource].has(id);
    if (!tag && !kept.length && !hasComeSince) code ??= 'not_found';
    if (!code) this.cache.store(resource, records, sentAt);
    if (code) Object.assign(facts, { code, errorAt: read.isStale ? undefined : Date.now() });
    else if (tag) this.storeList(read, kept, body.next);
    else this.cache.clearError(facts);
    this.finish([read], code ? { code } : this.cached(target));
    for (const { ownerId } of kept) if (ownerId) this.load({ resource: 'users', id: ownerId });
  }

  storeList({ target, sentAt, isMore, isStale, pages, created }, records, next) {
    const list = this.cache.about(target);
    if (list.changedAt > sentAt) return;
    const ids = [...(isMore ? list.ids : []), ...records.map(({ id }) => id), ...created].filter(
      (id) => !this.cache.isRemovedSince('posts', id, sentAt),
    );
    Object.assign(list, { ids: [...new Set(ids)], next, pages: pages + (isMore ? list.pages : 0) });
    if (isMore) return;
    Object.assign(list, { arrivedAt: Date.now(), freshAt: isStale ? undefined : Date.now() });
  }

  answerWrite(write, { body, code }) {
    const { type, resource, rowId, patch } = write;
    if (code) this.finish([write], { code });
    else {
      if (type === 'remove') this.remove(resource, rowId);
      else if (body) this.cache.store(resource, [body], write.sentAt, 'write');
      else this.cache.edit(resource, rowId, patch, write.sentAt);
      if (type === 'create') this.confirmCreate(write, body.id);
      const row = this.cache.rows[resource].get(body?.id ?? rowId);
      this.finish([write], { data: this.cache.fill(row) });
    }
    const isInDoubt = code === 'invalid_response';
    if (isInDoubt && type !== 'create') this.invalidate({ resource, id: rowId });
    if (resource === 'posts' && (isInDoubt || (!code && type !== 'update'))) {
      for (const list of LISTS) this.invalidate(list);
    }
  }

  confirmCreate({ id: tempId, tags }, id) {
    const { cache } = this;
    cache.aliases.set(tempId, id);
    const followers = cache.writesOn('posts', tempId).slice(1);
    cache.writes = [...cache.writes.filter((write) => !followers.includes(write)), ...followers];
    for (const follower of followers) follower.id = follower.rowId = id;
    for (const target of LISTS.filter(({ tag }) => tags.includes(tag))) {
      const list = cache.about(target);
      list.ids &&= [...new Set([...list.ids, id])];
      for (const read of this.readsOf(target)) if (read.sentAt) read.created.push(id);
    }
  }

  /** The store no longer holds these. Gives those among them that it had to keep. */
  collect(targets) {
    const retained = this.retained.filter(({ until }) => until > Date.now());
    const roots = [...this.watches, ...retained.map(({ target }) => target)];
    const needed = this.cache.reach(roots);
    for (const target of targets) this.cache.forget(target);
    return targets.map(nameOf).filter((name) => needed.has(name));
  }

  view(targets) {
    const begun = this.active.filter(({ target }) => target).length + this.cache.writes.length;
    const view = { pendingCount: begun };
    for (const resource of ['posts', 'users']) view[resource] = this.cache.slice(resource);
    for (const target of targets) {
      view[nameOf(target)] = this.cache.result(target, this.readsOf(target).length > 0);
    }
    return view;
  }
}
