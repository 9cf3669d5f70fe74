// Written by each build from the files in pages/. Commit it, but do not edit it.
declare module "fermata:routes" {
  /** For each route, the parameters that route() takes, and those that its page gets. */
  interface Routes {
    "/": [{  }, {  }];
    "/account": [{  }, {  }];
    "/cart": [{  }, {  }];
    "/guides/[...slug]": [{ "slug": readonly (string | number | bigint)[] }, { "slug": string[] }];
    "/products/[id=int]": [{ "id": string | number | bigint }, { "id": string }];
    "/search": [{  }, {  }];
    "/sign-in": [{  }, {  }];
    "/staff": [{  }, {  }];
    "/staff/[id=int]": [{ "id": string | number | bigint }, { "id": string }];
  }

  /** The props of the page at a route. */
  export type PageProps<Route extends keyof Routes> = { params: Routes[Route][1] };

  /** The path of a page, with its parameters encoded. */
  export function route<Route extends keyof Routes>(
    route: Route,
    ...params: {} extends Routes[Route][0] ? [params?: Routes[Route][0]] : [params: Routes[Route][0]]
  ): string;
}
