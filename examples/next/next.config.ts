import type { NextConfig } from 'next';

const config: NextConfig = {
  reactStrictMode: true,
  // Next.js would take the library's checkout, which has a lockfile too, for the root.
  turbopack: { root: import.meta.dirname },
  // Or Next.js looks for upgrades online, and writes files of its own into this folder.
  agentRules: false,
  experimental: { agentUpgrade: false },
};

export default config;
