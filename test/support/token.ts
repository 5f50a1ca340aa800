/** The token that tests give to `serve`, and the header that presents it. */
export const TOKEN = 'the-token-of-the-tests';
export const WITH_TOKEN = { authorization: `Bearer ${TOKEN}` };
