/** The token that every command of the tests is given, and the header that presents it. */
export const TOKEN = 'the-token-of-the-tests';
export const WITH_TOKEN = { authorization: `Bearer ${TOKEN}` };
