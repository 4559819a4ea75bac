import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { Header } from '@/components/Header';
import { StoreProvider } from '@/components/StoreProvider';
import '@/styles.css';

export const metadata: Metadata = { title: 'entity-saga with Next.js', icons: 'data:,' };

export default function RootLayout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>
        <Header />
        <StoreProvider>{children}</StoreProvider>
      </body>
    </html>
  );
}
