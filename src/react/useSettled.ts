import { useEffect, useState } from 'react';
import { useStore } from 'react-redux';
import { tick } from '../protocol/timer.js';
import { followActivity } from './activity.js';

/** True once every load has ended and React has committed what followed from it. */
export function useSettled(): boolean {
  const { dispatch, subscribe } = useStore();
  const [isSettled, setIsSettled] = useState(false);
  const [rest, setRest] = useState<{ isBusy(): boolean }>();

  useEffect(() => {
    const activity = followActivity({ dispatch, subscribe }, (isBusy) => {
      setRest(isBusy ? undefined : { isBusy: activity.isBusy });
      if (isBusy) setIsSettled(false);
    });
    return activity.stop;
  }, [dispatch, subscribe]);

  // This runs in or after the commit that shows the last answer. A tick later, the components
  // that the commit mounted have made their requests.
  useEffect(() => {
    let isCurrent = true;
    void tick().then(() => isCurrent && rest && !rest.isBusy() && setIsSettled(true));
    return () => {
      isCurrent = false;
    };
  }, [rest]);

  return isSettled;
}
