import type { RequestError } from 'entity-saga';
import { useEffect, useId, useRef, useSyncExternalStore, type ComponentProps } from 'react';

const never = () => () => {};

/** False on the server and until hydration, when a control would do nothing. */
export const useIsLive = (): boolean =>
  useSyncExternalStore(
    never,
    () => true,
    () => false,
  );

/** A busy button ignores clicks but is not `disabled`, which would drop the keyboard's focus. */
export function Button({
  isBusy,
  onClick,
  ...props
}: ComponentProps<'button'> & { isBusy?: boolean }) {
  return (
    <button
      type="button"
      {...props}
      disabled={!useIsLive()}
      aria-disabled={isBusy || undefined}
      onClick={(event) => (isBusy ? event.preventDefault() : onClick?.(event))}
    />
  );
}

/** The API's 422 is `{ errors: { field: message } }`, which the loader keeps as `error.data`. */
export const fieldErrorsOf = (error?: RequestError): Record<string, string | undefined> =>
  (error?.data as { errors?: Record<string, string> } | undefined)?.errors ?? {};

/** A ref for a form, whose first refused field gets the focus after each failure. */
export function useFocusOnRefusal(error?: RequestError) {
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => {
    form.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus();
  }, [error]);
  return form;
}

interface FieldProps {
  label: string;
  value: string;
  onChange(value: string): void;
  error?: string;
  /** Makes it a text area. */
  rows?: number;
  type?: 'email';
  readOnly?: boolean;
  autoFocus?: boolean;
}

export function Field({ label, error, onChange, ...props }: FieldProps) {
  const id = useId();
  const Control = props.rows ? 'textarea' : 'input';
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <Control
        {...props}
        id={id}
        disabled={!useIsLive()}
        aria-invalid={!!error}
        aria-describedby={error && `${id}-error`}
        onChange={(event) => onChange(event.target.value)}
      />
      {error && <p id={`${id}-error`}>{error}</p>}
    </div>
  );
}
