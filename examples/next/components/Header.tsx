import Link from 'next/link';

export function Header() {
  return (
    <header>
      <Link href="/">
        <strong>entity-saga</strong>
      </Link>
      <Link href="/pages-router/1">Pages router</Link>
      <Link href="/app-router/1">App Router</Link>
    </header>
  );
}
