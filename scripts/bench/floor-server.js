// The least that Node can do to give the same films: no framework, token, validation, log or promises.
// It is JavaScript so that, like the built server, it runs without a loader.
import { createServer } from 'node:http';
import mysql from 'mysql2';

const BY_KEY = 'SELECT * FROM film WHERE film_id = ?';
const BY_RATING = 'SELECT * FROM film WHERE rating = ? ORDER BY film_id LIMIT 25';
const ADD_REVIEW = 'INSERT INTO review (film_id, stars, body) VALUES (?, ?, ?)';

const pool = mysql.createPool({
  uri: process.env.DATABASE_URL,
  connectionLimit: Number(process.env.POOL_SIZE),
  dateStrings: true,
  trace: false,
});
pool.on('connection', (connection) => connection.query("SET time_zone = '+00:00'"));

function toJsonValues(film) {
  film.special_features = film.special_features ? film.special_features.split(',') : [];
  film.last_update = `${film.last_update.replace(' ', 'T')}Z`;
  return film;
}

function reply(response, status, body) {
  const text = JSON.stringify(body);
  response.writeHead(status, { 'Content-Type': 'application/json', 'Content-Length': Buffer.byteLength(text) });
  response.end(text);
}

// It does not read the row back, so it gives only what it was sent and the key.
function addReview(request, response) {
  let text = '';
  request.setEncoding('utf8').on('data', (chunk) => {
    text += chunk;
  });
  request.on('end', () => {
    const review = JSON.parse(text);
    pool.execute(ADD_REVIEW, [review.film_id, review.stars, review.body], (error, result) => {
      if (error) reply(response, 500, { error: error.code });
      else reply(response, 201, { review_id: result.insertId, ...review });
    });
  });
}

const server = createServer((request, response) => {
  if (request.method === 'POST') return addReview(request, response);
  const [, route, value = ''] = request.url.split('/');
  const isByKey = route === 'film';
  pool.execute(isByKey ? BY_KEY : BY_RATING, [isByKey ? Number(value) : value], (error, films) => {
    if (error) reply(response, 500, { error: error.code });
    else if (films.length === 0) reply(response, 404, { error: 'not found' });
    else reply(response, 200, isByKey ? toJsonValues(films[0]) : films.map(toJsonValues));
  });
});

server.listen(Number(process.env.PORT), '127.0.0.1');
