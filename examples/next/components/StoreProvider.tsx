'use client';

import { useState, type ReactNode } from 'react';
import { Provider } from 'react-redux';
import { makeStore } from '@/lib/store';

export function StoreProvider({ children }: { children: ReactNode }) {
  // Not at module level, where a server would share it between visitors.
  const [{ store }] = useState(() => makeStore());
  return <Provider store={store}>{children}</Provider>;
}
