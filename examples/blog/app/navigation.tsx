import { createContext, useCallback, useContext, useEffect, useRef, useState } from 'react';
import type { ComponentProps, MouseEvent } from 'react';
import { flushSync } from 'react-dom';

export interface Notice {
  text: string;
  isError?: boolean;
}

interface Shell {
  navigate(path: string): void;
  /** Shows a message above the page, until the next navigation. */
  notify(notice: Notice): void;
}

export const ShellContext = createContext<Shell | undefined>(undefined);

export const useShell = (): Shell => useContext(ShellContext)!;

/** The path on show. A change moves the focus to `mainRef`, as a page load would reset it. */
export function useHistory(firstPath: string, onChange: () => void) {
  const [path, setPath] = useState(firstPath);
  const shown = useRef(firstPath);
  const mainRef = useRef<HTMLElement>(null);

  const showLocation = useCallback(() => {
    // A link to a #fragment fires popstate too.
    if (location.pathname === shown.current) return;
    shown.current = location.pathname;
    // At once, so that the browser restores its scroll position on the right page.
    flushSync(() => {
      setPath(shown.current);
      onChange();
    });
    mainRef.current?.focus({ preventScroll: true });
  }, [onChange]);

  useEffect(() => {
    addEventListener('popstate', showLocation);
    return () => removeEventListener('popstate', showLocation);
  }, [showLocation]);

  const navigate = useCallback(
    (to: string) => {
      if (to !== location.pathname) history.pushState(null, '', to);
      showLocation();
      scrollTo(0, 0);
    },
    [showLocation],
  );
  return { path, navigate, mainRef };
}

export function Link(props: ComponentProps<'a'> & { href: string }) {
  const { navigate } = useShell();
  function onClick(event: MouseEvent) {
    // These ask for a new tab or window.
    if (event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(props.href);
  }
  return <a {...props} onClick={onClick} />;
}
