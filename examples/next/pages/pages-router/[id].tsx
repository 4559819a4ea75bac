import type { GetServerSidePropsContext } from 'next';
import { PostPage } from '@/components/PostPage';
import { loadPost } from '@/lib/loadPost';

export async function getServerSideProps({ params }: GetServerSidePropsContext<{ id: string }>) {
  const props = await loadPost(params!.id);
  return props ? { props } : { notFound: true };
}

export default function Page({ id }: { id: number }) {
  return <PostPage id={id} basePath="/pages-router" />;
}
