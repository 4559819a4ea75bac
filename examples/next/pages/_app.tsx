import type { Snapshot } from 'entity-saga';
import { Hydrate } from 'entity-saga/react';
import type { AppProps } from 'next/app';
import Head from 'next/head';
import { Header } from '@/components/Header';
import { StoreProvider } from '@/components/StoreProvider';
import '@/styles.css';

export default function App({ Component, pageProps }: AppProps<{ snapshot?: Snapshot }>) {
  return (
    <>
      <Head>
        <title>entity-saga with Next.js</title>
        <link rel="icon" href="data:," />
      </Head>
      <Header />
      <StoreProvider>
        <Hydrate snapshot={pageProps.snapshot}>
          <Component {...pageProps} />
        </Hydrate>
      </StoreProvider>
    </>
  );
}
