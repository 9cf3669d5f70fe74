// Runs in the page. Takes random steps, lets the server's answers in in random order, and compares with what plain loads would give.
// oxlint-disable no-unused-expressions, unicorn/consistent-function-scoping -- the test evaluates this file as one function
async (seed) => {
  let state = seed;
  const random = (count) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % count;
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const steps = [];
  const element = (selector) => [...document.querySelectorAll(selector)].find((one) => one.checkVisibility());
  const text = (selector) => element(selector)?.textContent;
  const here = () => location.pathname + location.search;

  async function until(holds, what, meanwhile = frame) {
    for (const giveUp = Date.now() + 30_000; !holds(); await meanwhile()) {
      if (Date.now() > giveUp) throw new Error(`${what()} after: ${steps.join(", ")}`);
    }
  }

  // Requests reach the server at once. Their answers wait here.
  const held = [];
  const realFetch = window.fetch;
  window.fetch = async (url, options) => {
    const isAction = options.method === "POST";
    const answered = realFetch(url, options);
    // The router follows it with a second request, and that one is held.
    if (!isAction && url.includes("/to-")) return answered;
    return new Promise((resolve) => held.push({ isAction, answer: answered, resolve }));
  };

  // Entries with the same `page` differ only in a query that the app has set. `going` is the trip that has yet to show.
  const model = { entries: [{ url: here(), page: 0 }], at: 0, going: undefined, choices: 0, actions: [], items: "" };
  const lengthAtStart = history.length;
  const current = () => model.entries[model.at];
  const isDirty = () => element("textarea").value !== "";
  const loads = () => held.filter(({ isAction }) => !isAction);

  async function loadBegins(start, going) {
    const before = loads().length;
    await start();
    await until(
      () => loads().length > before,
      () => "Nothing was loaded",
    );
    model.going = { ...going, request: loads().at(-1) };
    model.isAhead ||= going.isTravel;
  }

  async function answer(request) {
    held.splice(held.indexOf(request), 1);
    const response = await request.answer;
    if (request.isAction) return answerAction(request, response);

    // React shows an action's outcome only when no other action runs, so the rest is let through first. A link does not wait.
    while (request === model.going?.request && model.going.isOfAction && model.actions.length > 0) {
      await answer(held.find(({ isAction }) => isAction));
    }
    request.resolve(response);
    if (request !== model.going?.request) return frame();

    const url = model.going.to?.replace("to-", "");
    if (url === current().url) current().page = steps.length + 0.5;
    else if (url) model.entries.splice(++model.at, Infinity, { url, page: steps.length });
    model.going = undefined;
    model.isAhead = false;
    await agree();
  }

  async function answerAction(request, response) {
    const { item, to, choices, fails } = model.actions.shift();
    model.items += fails ? "" : item;
    if (to && !fails && choices === model.choices)
      await loadBegins(() => request.resolve(response), { to, isOfAction: true });
    else if (!fails && !model.going) {
      const before = loads().length;
      request.resolve(response);
      await until(
        () => loads().length > before,
        () => "The page was not refreshed",
      );
    } else request.resolve(response);
    await until(
      () => model.actions.length === 0 || held.some(({ isAction }) => isAction),
      () => "The next action did not start",
    );
    await frame();
  }

  async function agree() {
    const { url } = current();
    const wanted = `${url} /edit/${url.slice("/edit/".length).replace(/^\w+$/, "$&?")} ${model.entries.length}`;
    const seen = () => `${here()} /edit/${text("h1")}${text("#query")} ${history.length - lengthAtStart + 1}`;
    await until(
      () => seen() === wanted,
      () => `Expected ${wanted}, but saw ${seen()}`,
    );
    await frame();
  }

  /** Gives whether the visitor goes on. The address bar and the page stay as they are until then. */
  async function leave(start, going) {
    if (!isDirty()) {
      await loadBegins(start, going);
      return true;
    }

    start();
    await until(
      () => element("#stay"),
      () => "The visitor was not asked",
    );
    await agree();
    const goesOn = random(2) === 0;
    steps.push(goesOn ? "proceed" : "stay");
    if (goesOn) await loadBegins(() => element("#proceed").click(), going);
    else element("#stay").click();
    await until(
      () => !element("#stay"),
      () => "The question stayed",
    );
    return goesOn;
  }

  const somewhere = () => `/edit/${random(4) === 0 ? "to-" : ""}${"abcd"[random(4)]}`;
  // After Back, the address bar is ahead of the page, as it is in a browser's own load.
  const isAhead = () => model.isAhead;
  const moves = {
    async link() {
      if (isAhead() && isDirty()) return;
      const to = somewhere();
      steps.push(to);
      if (await leave(() => void window.router.push(to), { to })) model.choices++;
    },
    async travel() {
      const by = random(2) === 0 ? -1 : 1;
      const target = model.entries[model.at + by];
      if (!target || (model.going && isDirty())) return;
      steps.push(`${by}`);
      if (target.page === current().page && !model.going) {
        history.go(by);
        model.at += by;
        return agree();
      }
      if (!(await leave(() => history.go(by), { isTravel: true }))) return;
      model.at += by;
      model.choices++;
    },
    async query() {
      if (model.going) return;
      const url = `${location.pathname}?tab=${steps.length}`;
      const isNew = random(2) === 0;
      history[isNew ? "pushState" : "replaceState"](null, "", url);
      if (isNew) model.entries.splice(model.at + 1, Infinity, { ...current() });
      model.at += Number(isNew);
      current().url = url;
      await agree();
    },
    async type() {
      const wanted = random(2) === 0 ? "" : "unsaved";
      window.setText(wanted);
      await until(
        () => element("textarea").value === wanted,
        () => "The text did not change",
      );
    },
    async poll() {
      void window.router.refresh();
      await frame();
    },
    async act() {
      if (isAhead()) return;
      const action = {
        item: `${steps.length}.`,
        to: random(2) === 0 ? somewhere() : undefined,
        fails: random(5) === 0,
      };
      steps.push(action.fails ? "fails" : (action.to ?? ""));
      model.actions.push({ ...action, choices: model.choices });
      window.act(action.item, action);
      await until(
        () => held.some(({ isAction }) => isAction),
        () => "The action did not start",
      );
    },
    async answer() {
      const request = held[random(held.length || 1)];
      if (!request) return frame();
      steps.push(request === model.going?.request ? "latest" : request.isAction ? "action" : "other");
      await answer(request);
    },
  };

  const names = [...Object.keys(moves), "link", "travel", "answer", "answer", "answer"];
  for (let step = 0; step < 40; step++) {
    steps.push(names[random(names.length)]);
    await moves[steps.at(-1)]();
  }

  const isDone = () => held.length === 0 && text("#items") === `items:${model.items}`;
  await until(isDone, () => `Expected ${model.items}, but saw ${text("#items")}`, moves.answer);
  await agree();
  return steps.length;
};
