import { createApp } from 'vue';
import Counter from './Counter.vue';
import './styles/card.scss';
import menu from '../loaders/lines.js!./menu.txt';

const card = document.body.appendChild(document.createElement('main'));
card.className = 'card';
createApp(Counter, { drink: menu?.[0] ?? 'Coffee' }).mount(card);
