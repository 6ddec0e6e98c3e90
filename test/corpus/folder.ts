export const corpus = process.env.PROMBRIDGE_CORPUS;
if (!corpus) throw new Error('Set PROMBRIDGE_CORPUS to the folder of the corpus.');
