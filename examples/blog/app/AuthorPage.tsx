import { withEntities, type EntityProps } from 'entity-saga/react';
import { posts, users } from 'entity-saga/sagas';
import { Component } from 'react';
import { connect, type DispatchProp } from 'react-redux';
import { PostList } from './PostList.js';
import { Absent } from './states.js';

const requests = ({ id }: { id: number }) => ({
  author: users.actions.request(id),
  written: posts.actions.requestList({ userId: id }),
});

type Props = { id: number } & EntityProps<ReturnType<typeof requests>> & DispatchProp;

/** A class container: `withEntities` passes each request's result as a prop. */
class Author extends Component<Props> {
  retry = () => {
    const { id, dispatch } = this.props;
    dispatch(users.actions.request(id, { force: true }));
    dispatch(posts.actions.requestList({ userId: id }, { force: true }));
  };

  render() {
    const { author, written } = this.props;
    if (!author.data) return <Absent what="author" error={author.error} onRetry={this.retry} />;
    return (
      <>
        <h1>{author.data.name}</h1>
        <p className="lede">{`A pen name. Letters to ${author.data.email} go nowhere.`}</p>
        <PostList list={written} onRetry={this.retry} />
      </>
    );
  }
}

export const AuthorPage = withEntities(requests)(connect()(Author));
