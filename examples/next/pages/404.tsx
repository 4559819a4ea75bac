// Shown after a client-side link in this router. A full page load gets app/not-found.tsx.
export { NotFound as default } from '@/components/NotFound';
