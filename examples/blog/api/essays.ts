// Machine-written fiction. Nobody named here exists.

export const penNames = [
  'The Night Baker',
  'Second Fiddle',
  'Low Tide',
  'Spare Spoke',
  'Plot Nineteen',
  'The Last Bus',
  'Loose Thread',
  'Cloud Clerk',
] as const;

export const readers = [
  'A Passing Heron',
  'Cold Tea',
  'Window Seat',
  'Odd Sock',
  'Pencil Stub',
  'Porch Light',
  'Dog-Eared',
];

interface Essay {
  by: (typeof penNames)[number];
  title: string;
  paragraphs: string[];
  replies: string[];
}

export const essays: Essay[] = [
  {
    by: 'The Night Baker',
    title: 'What the dough knows at four in the morning',
    paragraphs: [
      'The recipe says ninety minutes. The dough has not read the recipe. It has read the weather, the flour and the draught under the back door.',
      'For my first year I baked by the timer and blamed the oven. Then the timer broke, in a week when I could not get to the shops, and I had to press each loaf with a floury knuckle and watch how slowly the dent came back. It was the best bread I had made.',
      'I have a new timer now. I set it for ninety minutes, and when it rings I go and ask.',
    ],
    replies: [
      'My kitchen is so cold in February that ninety minutes means Thursday.',
      'I tried the knuckle this morning. The dent stayed. I gather that I was late.',
    ],
  },
  {
    by: 'Second Fiddle',
    title: 'In praise of counting rests',
    paragraphs: [
      'In the slow movement I have forty-one bars of nothing, followed by one note. I have practised the nothing far more than the note.',
      'You cannot drift off in a rest. You count, you follow the oboe, you notice that the cellos are tired tonight and that everything will arrive a little late. By the time the bow goes up you know more about the piece than anyone who has been busy playing it.',
    ],
    replies: [
      'Triangle player here. Forty-one bars sounds hectic.',
      'This is also how to get through a long meeting.',
      'But how was the note?',
    ],
  },
  {
    by: 'Low Tide',
    title: 'A field guide to one rock pool',
    paragraphs: [
      'I meant to survey the whole shore. Three summers later I have nearly finished a pool the size of a bath.',
      'It holds two anemones, a crab with one large claw and a grudge, and eleven limpets. The limpets look as though they have never moved, but come back with a torch when the water is over them and they are all out grazing. By morning each is home again, on the very spot it left.',
    ],
    replies: [],
  },
  {
    by: 'The Night Baker',
    title: 'The first customer',
    paragraphs: [
      'We open at seven. He comes at ten past six, to the side door, and we have never discussed it.',
      'He takes one roll, too hot to hold, and passes it from hand to hand all the way down the street. In nine years I have learnt only that he drives something and dislikes seeds. When he missed a week last winter I found that I had put seven rolls aside.',
    ],
    replies: ['Please tell us that he came back.', 'He must have. It is in the present tense.'],
  },
  {
    by: 'Second Fiddle',
    title: 'Other people’s pencil marks',
    paragraphs: [
      'Hired sheet music arrives with the worries of every orchestra that had it before. We are supposed to rub them out. Nobody does.',
      'A pair of spectacles means look up. A wavy line means that the conductor will slow down here, whatever was promised. Over one harmless bar in our present copy, three different hands have written NO. I wondered why until Tuesday, and have now added a fourth.',
    ],
    replies: ['Our choir has a copy that just says “breathe, you fool” on page six.'],
  },
  {
    by: 'Spare Spoke',
    title: 'The noise is never where you hear it',
    paragraphs: [
      'A bicycle is a set of hollow tubes, and it throws its voice. The creak in your pedals is your saddle. The tick in your saddle is a shoelace.',
      'So I change one thing and ride round the block, then change one more. Customers find this slow, and would like me to listen gravely and name the part. But the only time I tried that, I replaced a sound bearing to cure the zip on a man’s jacket.',
    ],
    replies: [
      'I write software and would like this framed.',
      'Mine was a coin inside the handlebar. Two years!',
    ],
  },
  {
    by: 'Plot Nineteen',
    title: 'Too many courgettes: an apology',
    paragraphs: [
      'To my neighbours, my dentist and the person who left a car window open on Mill Lane: I am sorry. In April six plants looked like very few.',
      'I sowed one for the slugs, one for the frost and one for bad luck, then doubled it. There was no frost, and the slugs went next door. Next year I shall grow two. I have written this on the shed wall, under the place where I wrote it last year.',
    ],
    replies: ['That was my car. It made a decent soup.'],
  },
  {
    by: 'The Last Bus',
    title: 'Everyone says thank you after midnight',
    paragraphs: [
      'At eight in the morning I am part of the machinery. At half past twelve I am the person who turned up.',
      'The late passengers are cooks, nurses and people who stayed for one more. They sit far apart, yet they wake each other for their stops. The timetable gives me two spare minutes at the hospital, and I have always spent them looking in the mirror for someone running.',
    ],
    replies: ['I have been the someone running. Thank you.'],
  },
  {
    by: 'Spare Spoke',
    title: 'A quarter turn at a time',
    paragraphs: [
      'A wheel is straight because thirty-two spokes disagree by exactly the same amount.',
      'Beginners find the wobble and attack it, and get two wobbles. The cure is a quarter turn here, an eighth on either side, and a spin to see what you have done. Stop while there is still a flaw that only you can see. The first pothole will have opinions of its own.',
    ],
    replies: [],
  },
  {
    by: 'Low Tide',
    title: 'Appointments with the moon',
    paragraphs: [
      'The tide comes about fifty minutes later each day, which makes it a poor match for employment.',
      'One week the shore is open at lunchtime, and the next it wants me at dawn. I used to resent this. But I have now seen the same mile of sand at every hour there is, and I doubt that I would have thought of half past four by myself.',
    ],
    replies: ['My dog keeps the same calendar, without the excuse.'],
  },
  {
    by: 'Loose Thread',
    title: 'Mend it in the wrong colour',
    paragraphs: [
      'An invisible darn takes me three evenings, and everyone can see it. A yellow one takes an hour, and they ask where I bought the jumper.',
      'The grey one now has yellow elbows, a red cuff and a small green square where I leant on a gate. It has become a fair record of how I use my arms. At the present rate the last of the grey will go in about twelve years, and I shall still call it the grey one.',
    ],
    replies: ['The cardigan of Theseus.', 'Does this work for trousers? Asking urgently.'],
  },
  {
    by: 'Cloud Clerk',
    title: 'Nothing to report, daily',
    paragraphs: [
      'Every morning at nine I walk to the end of the garden, look into an empty copper can and write down a zero.',
      'Visitors think that the wet days must be the interesting ones. But a blank says only that nobody looked, while a zero says that somebody did. The great dry summer is fifty-three zeros in a row, and I got up for every one.',
    ],
    replies: ['The best account of null that I have read.'],
  },
  {
    by: 'Plot Nineteen',
    title: 'What the last tenant planted',
    paragraphs: [
      'The advice on taking over a plot is to dig nothing for a year. I thought it was meant for the lazy, and followed it gladly.',
      'In March the bare corner turned out to be rhubarb. In May the weeds by the fence were asparagus. In September, long after I had stopped expecting messages, a row of pink lilies came up along the path, just where someone would see them from a chair. I have put a chair there.',
    ],
    replies: ['I am giving up my plot this autumn. Off to buy bulbs.'],
  },
  {
    by: 'The Last Bus',
    title: 'Lost property, one winter',
    paragraphs: [
      'Sixty-two gloves, no two alike. Nineteen umbrellas. A trombone, twice.',
      'People ring about telephones within the hour and about umbrellas never. The only thing that anyone has crossed town for in the snow was a shopping list, quite an old one, in handwriting that she said she would not be seeing again. We had kept it. We keep everything for three months.',
    ],
    replies: ['I came for the trombone and was not ready for the list.'],
  },
];
