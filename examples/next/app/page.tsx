import Link from 'next/link';

export default function Home() {
  return (
    <main>
      <h1>entity-saga with Next.js</h1>
      <p>The same page of generated posts, loaded on the server in two ways:</p>
      <ul>
        <li>
          <Link href="/pages-router/1">by getServerSideProps</Link>, in the pages router;
        </li>
        <li>
          <Link href="/app-router/1">by a server component</Link>, in the App Router.
        </li>
      </ul>
      <p>Watch the network panel: the browser calls /api only when you press the button.</p>
    </main>
  );
}
