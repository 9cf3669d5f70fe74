export const authorize = true;

export default function Layout({ children }) {
  return children;
}
