import { Counter, Navigation } from "./parts/client.jsx";

export default function Layout({ children }) {
  return (
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <link rel="icon" href="data:," />
        <script dangerouslySetInnerHTML={{ __html: "window.declared = true;" }} />
      </head>
      <body>
        <Counter id="layout-counter" />
        <Navigation />
        <main>{children}</main>
      </body>
    </html>
  );
}
