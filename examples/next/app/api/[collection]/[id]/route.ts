import { collections } from '../../data';

export async function GET(_request: Request, { params }: RouteContext<'/api/[collection]/[id]'>) {
  const { collection, id } = await params;
  const record = collections.get(collection)?.find((each) => String(each.id) === id);
  return Response.json(record ?? { message: 'No such record.' }, { status: record ? 200 : 404 });
}
