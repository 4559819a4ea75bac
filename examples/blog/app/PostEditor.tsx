import type { RequestError } from 'entity-saga';
import type { Post } from 'entity-saga/sagas';
import { Button, Field, fieldErrorsOf, useFocusOnRefusal } from './controls.js';
import { explain } from './states.js';

export type Draft = Pick<Post, 'title' | 'body'>;

interface Props {
  draft: Draft;
  error?: RequestError;
  onChange(draft: Draft): void;
  onSave(draft: Draft): void;
  onCancel(): void;
}

export function PostEditor({ draft, error, onChange, onSave, onCancel }: Props) {
  const form = useFocusOnRefusal(error);
  const errors = fieldErrorsOf(error);
  return (
    <form
      ref={form}
      aria-labelledby="editor"
      onSubmit={(event) => {
        event.preventDefault();
        onSave(draft);
      }}
    >
      <h1 id="editor">Edit the post</h1>
      {error && (
        <p className="notice bad" role="alert">
          <strong>Your edit was undone.</strong> {explain(error)} Your text is still here.
        </p>
      )}
      <Field
        label="Title"
        autoFocus
        value={draft.title}
        error={errors.title}
        onChange={(title) => onChange({ ...draft, title })}
      />
      <Field
        label="Text"
        rows={9}
        value={draft.body}
        error={errors.body}
        onChange={(body) => onChange({ ...draft, body })}
      />
      <div className="actions">
        <Button type="submit" className="primary">
          Save
        </Button>
        <Button onClick={onCancel}>Cancel</Button>
      </div>
    </form>
  );
}
