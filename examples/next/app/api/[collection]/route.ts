import { collections } from '../data';

/** A collection, filtered by its fields: `?postId=1`, `?id=1&id=2`. */
export async function GET(request: Request, { params }: RouteContext<'/api/[collection]'>) {
  const records = collections.get((await params).collection);
  if (!records) return Response.json({ message: 'No such collection.' }, { status: 404 });

  const query = new URL(request.url).searchParams;
  const matches = (record: object) =>
    Object.entries(record).every(
      ([field, value]) => !query.has(field) || query.getAll(field).includes(String(value)),
    );
  return Response.json(records.filter(matches));
}
