// Runs in the build. An island lives in a view of the app's, where there is no router and nothing to post an action to.
import { normalizePath } from "vite";
import { AppError, findIslandLayout, findIslands, relativeName } from "./app-files.ts";
import { Sources, Walk, type Resolve } from "./name-walk.ts";

const allowed = new Set(["@fermata/react/client useServerInsertedHTML", "@fermata/react/client pathBase"]);

export async function checkIslandImports(app: string, resolve: Resolve): Promise<void> {
  const sources = new Sources(resolve);
  for (const { file } of findIslands(app)) {
    const walk = new Walk(sources, (module) => relativeName(app, module));
    for (const root of [file, findIslandLayout(app)]) await walk.exported(normalizePath(root), undefined, true);

    const island = relativeName(app, file);
    const [action] = walk.actions;
    if (action) {
      throw new AppError(
        `${island} uses a server action from ${action.split("#")[0]}, which an island cannot. Post to an endpoint of the app instead.`,
      );
    }
    const own = [...walk.ofFermata].find(
      (used) => !allowed.has(used) && !/^(client-only|fermata:queries|fermata:routes) /.test(used),
    );
    if (own) {
      const [source, name] = own.split(" ");
      throw new AppError(
        `${island} uses ${name} from "${source}", which an island cannot. It has no router and no server code: use <a>, and get data as props or from a query.`,
      );
    }
  }
}
