/** How the API treats one visitor. It is kept in a cookie, so it holds for server renders too. */
export interface Switches {
  slow: boolean;
  failing: boolean;
}

export function readSwitches(cookies = ''): Switches {
  const value = /(?:^|;\s*)blog-api=([^;]*)/.exec(cookies)?.[1] ?? '';
  return { slow: value.includes('slow'), failing: value.includes('failing') };
}

export const toCookie = ({ slow, failing }: Switches): string =>
  `blog-api=${slow ? 'slow' : 'fast'}-${failing ? 'failing' : 'working'}`;
