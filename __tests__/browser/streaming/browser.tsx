import { hydrateFromStream } from 'entity-saga';
import { hydrateRoot } from 'react-dom/client';
import { App, Document, makeStore } from './app.js';

const { store } = makeStore('/api');
Object.assign(globalThis, { renders: new Set(), hydrated: new Set() });
hydrateFromStream(store);

const root = document.getElementById('root');
if (root) hydrateRoot(root, <App store={store} />);
else hydrateRoot(document, <Document store={store} />);
